"""The Cover tab: absences on one date, and what happens instead."""
