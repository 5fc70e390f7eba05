"""Reading points and values from text tables and workbooks."""
