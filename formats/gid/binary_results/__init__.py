"""GiD's binary results, as the gidpost library writes them."""
