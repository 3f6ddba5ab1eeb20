# `bankrisk dashboard` puts in the address. Ten Xs make Superset ask for the password.
# A cache_timeout of -1 turns Superset's cache off, so that it never shows an earlier run.
database_name: Bank risk
sqlalchemy_uri: postgresql://reader:XXXXXXXXXX@localhost/risk
cache_timeout: -1
expose_in_sqllab: false
allow_dml: false
allow_file_upload: false
extra: {disable_drill_to_detail: true}
uuid: d9720510-09ba-5f28-a2b9-977ae5909d05
version: 1.0.0
