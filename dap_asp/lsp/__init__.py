"""The language server. It presents what `language/` knows about the text in the editor, and runs nothing."""
