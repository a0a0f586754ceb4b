"""Tables, drawings and charts of a result, free of Qt: the window and the files both show these."""
