"""The Lark grammars of the text formats."""
