"""The sentences and tables that the pages, the command and the files share."""
