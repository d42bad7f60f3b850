"""The Share box and its lists for managers, and the pages behind mailed links."""
