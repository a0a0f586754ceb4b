"""The gases, their data, and gas quality as contracts define it. It loads no library."""
