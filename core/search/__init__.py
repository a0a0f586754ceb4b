"""The search over layouts and operating points."""
