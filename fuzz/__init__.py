"""Feeds the readers damaged input for a bounded time. Only `InputError` may come out.

python -m fuzz [incidents|geography|instances|studies]... [--seconds N] [--seed S]
"""
