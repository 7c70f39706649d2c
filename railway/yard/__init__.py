"""The marshalling yard as data: the workbook, a plan and its checker."""
