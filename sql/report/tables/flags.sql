select flag, label, remedy from mart.dim_flag order by flag
