-- The ledger has a hash of the inputs of each of the models' results.
select month_end, hash(model, subject, part, input_hash) as digest from model.ledger where input_hash is not null
