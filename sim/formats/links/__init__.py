"""Tables and maps of stations and links, under the titles that engineers give them."""
