"""Opening the folder of a study, and asking its question again."""
