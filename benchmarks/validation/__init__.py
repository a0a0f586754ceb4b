"""memsynth against published figures. The tests and docs/validation.md both come from here."""
