#!/usr/bin/env python3
"""Speaks protocol 1: answers each request with its start."""

import os
import struct

assert os.environ["JOINTEIG_PROTOCOL"] == "1"

with open(3, "rb") as requests, open(4, "wb") as replies:
    replies.write(struct.pack("3d", 0, 0, 0))
    replies.flush()
    while header := requests.read(24):
        n, K, seed = map(int, struct.unpack("3d", header))
        matrices, start = requests.read(16 * n * n * K), requests.read(16 * n * n)
        replies.write(struct.pack("3d", 1, len(start), 0) + start)
        replies.flush()
