"""Runs ClickHouse from libchdb until standard input closes: clickhouse.py LIBRARY DATA CONFIG.

A chdb session cannot listen. The library's command line can, for as long as its query runs.
"""

import ctypes
import os
import sys
import threading

QUERY = """
SYSTEM START LISTEN HTTP;
SELECT sleepEachRow(1) FROM system.numbers SETTINGS max_block_size = 1 FORMAT Null
"""


def end_with_parent() -> None:
    sys.stdin.read()
    os._exit(0)


def serve(library: str, data: str, config: str) -> str:
    chdb = ctypes.CDLL(library)
    chdb.chdb_query_cmdline.restype = ctypes.c_void_p
    chdb.chdb_result_error.restype = ctypes.c_char_p
    words = ["clickhouse", f"--path={data}", f"--config-file={config}", f"--query={QUERY}"]
    argv = (ctypes.c_char_p * len(words))(*map(os.fsencode, words))
    result = chdb.chdb_query_cmdline(len(words), argv)
    return str(chdb.chdb_result_error(ctypes.c_void_p(result)))


threading.Thread(target=end_with_parent, daemon=True).start()
sys.exit(serve(*sys.argv[1:]))
