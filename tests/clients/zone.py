"""Reads zone files with dnspython, and prints each one's records in the form that readZoneFile gives."""

import json
import os

import dns.rdatatype
import dns.zone


def fields(kind, data):
    if kind in ("TXT", "SPF"):
        return None, b"".join(data.strings).decode()
    if kind == "MX":
        return data.preference, data.exchange.to_text().lower()
    if kind == "SRV":
        return data.priority, f"{data.weight} {data.port} {data.target.to_text().lower()}"
    return None, data.to_text() if kind == "CAA" else data.to_text().lower()


def records(path, origin):
    zone = dns.zone.from_file(path, origin, relativize=False, check_origin=False)
    for name, ttl, data in zone.iterate_rdatas():
        kind = dns.rdatatype.to_text(data.rdtype)
        if kind != "SOA" and not (kind == "NS" and name == zone.origin):
            yield [name.to_text().lower(), ttl, kind, *fields(kind, data)]


print(json.dumps([list(records(path, origin)) for path, origin in json.loads(os.environ["ZONES"])]))
