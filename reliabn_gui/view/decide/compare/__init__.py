"""Which design is better?"""
