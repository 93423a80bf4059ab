"""Opens, filters and sorts Parquet files with pyarrow alone. As a script it also runs under an old pyarrow."""

import sys

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq


def flat_columns(table):
    return [field.name for field in table.schema if not pa.types.is_nested(field.type)]


def with_pyarrow(path):
    table = pq.read_table(path)
    assert "view" not in str(table.schema), table.schema
    for name in flat_columns(table):
        present = table.filter(table[name].is_valid())
        assert present.num_rows == table.num_rows - table[name].null_count
        if present.num_rows > 0:
            least = table.sort_by(name)[name][0]
            count = pc.sum(pc.equal(present[name], least)).as_py()
            assert pq.read_table(path, filters=pc.field(name) == least).num_rows == count > 0, name


if __name__ == "__main__":
    for path in sys.argv[1:]:
        print(path, flush=True)
        with_pyarrow(path)
    print("pyarrow", pa.__version__)
