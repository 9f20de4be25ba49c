"""What a checkpoint holds, for tests that look into one or change it."""

import json
import zlib


def unpacked(checkpoint):
    return json.loads(zlib.decompress(checkpoint))


def leaves(tree):
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield tree, key
        if isinstance(value, dict | list):
            yield from leaves(value)
