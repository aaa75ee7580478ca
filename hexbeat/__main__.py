"""`python -m hexbeat`, for where the `hexbeat` command is not on the path."""

from hexbeat.cli import main

if __name__ == "__main__":
    main()
