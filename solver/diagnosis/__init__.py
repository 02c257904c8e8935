"""Why a week does not fit: loads, clashes, necessary conditions and remedies."""
