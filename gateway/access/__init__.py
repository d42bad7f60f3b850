"""The gate that every door asks: who is calling, may they, and the record of the answer."""
