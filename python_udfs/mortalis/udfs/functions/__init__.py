"""One module a subject. Each declares its UDFs with `@udf`, and the registry finds them."""
