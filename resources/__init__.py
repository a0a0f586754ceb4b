"""Data that ships with the application."""

from pathlib import Path

FOLDER = Path(__file__).parent
