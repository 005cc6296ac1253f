"""The guide inside the app. Its one source is the Markdown in `docs/guide/`, with a folder for each language."""
