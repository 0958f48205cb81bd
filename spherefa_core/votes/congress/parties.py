"""The ways that files spell the US parties, which have customary sides and colours."""

DEMOCRAT = ("democrat", "democratic", "democratic party", "democrats", "dem", "d", "100")
REPUBLICAN = ("republican", "republican party", "republicans", "rep", "r", "gop", "200")
INDEPENDENT = ("independent", "independents", "indep", "ind", "i", "328")
