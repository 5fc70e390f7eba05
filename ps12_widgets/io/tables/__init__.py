"""Reading points and values from text files, workbooks and data frames."""
