"""Prints each committed model version. Needs the packages confluent-kafka and avro.

Usage: follow_models.py HOST:PORT [TOPIC]
"""
import io
import sys

import avro.io
import avro.schema
from confluent_kafka import Consumer


def decode(value, schema):
    # Single-object encoding: a marker of two bytes and a fingerprint of eight come first.
    return avro.io.DatumReader(schema).read(avro.io.BinaryDecoder(io.BytesIO(value[10:])))


PART = avro.schema.parse("""{"type": "record", "name": "ModelPart", "fields": [
    {"name": "model", "type": "string"}, {"name": "version", "type": "long"},
    {"name": "part", "type": "int"}, {"name": "parts", "type": "int"}, {"name": "data", "type": "bytes"}]}""")

consumer = Consumer({"bootstrap.servers": sys.argv[1], "group.id": "example", "enable.auto.commit": False,
                     "auto.offset.reset": "earliest", "isolation.level": "read_committed"})
consumer.subscribe([sys.argv[2] if len(sys.argv) > 2 else "streamwise.models"])
unfinished = {}
while True:
    record = consumer.poll(1)
    if record is None or record.error() or record.value() is None:
        continue
    headers, value = dict(record.headers()), record.value()
    if "streamwise.part" in headers:
        part = decode(value, PART)
        version, parts = unfinished.get(part["model"], (None, {}))
        parts = parts if version == part["version"] else {}
        parts[part["part"]] = part["data"]
        unfinished[part["model"]] = (part["version"], parts)
        if len(parts) < part["parts"]:
            continue
        value = b"".join(parts[k] for k in sorted(parts))
    model = decode(value, avro.schema.parse(headers["avro.schema"].decode()))
    print(model["model"], model["version"], model["observations"], model["features"], flush=True)
