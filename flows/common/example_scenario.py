"""A scenario to start from. It is made up, and is no forecast."""

EXAMPLE_SCENARIO = """\
scenario,quarter,gdp_growth,depreciation
downturn,1,0.01,0.1
downturn,2,-0.01,0.2
downturn,3,-0.03,0.3
downturn,4,-0.04,0.3
downturn,5,-0.04,0.3
downturn,6,-0.03,0.3
downturn,7,-0.01,0.3
downturn,8,0,0.3
downturn,9,0.01,0.3
downturn,10,0.02,0.3
downturn,11,0.03,0.3
downturn,12,0.03,0.3
"""
