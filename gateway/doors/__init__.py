"""The toolkit for pages, the API, commands and jobs. It knows no subject."""
