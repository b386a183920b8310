"""PC-Axis and JSON-stat: tables of many dimensions, which become long tables of counts."""
