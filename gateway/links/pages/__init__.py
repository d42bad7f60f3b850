"""The pages for links: their holders', and the managers'."""
