"""A reader for each file format of workbooks. Each gives the sheets as they are stored."""
