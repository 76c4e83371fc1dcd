"""Data files as people save them. Nothing is guessed where a wrong guess would go unseen."""
