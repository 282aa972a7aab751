"""Drives the LunaNode simulator with certbot-dns-lunanode, and prints what that client saw."""

import json
import os

from certbot_dns_lunanode.authenticator import LunanodeDNSAuthenticator
from certbot_dns_lunanode.lunanode_helper import LNDynamic

LNDynamic.LNDYNAMIC_URL = os.environ["LUNANODE_BASE_URL"] + "{CATEGORY}/{ACTION}/"
api_id, api_key = os.environ["LUNANODE_API_ID"], os.environ["LUNANODE_API_KEY"]
api = LNDynamic(api_id, api_key)
seen = {}

api.request("script", "create", {"name": "caf\u00e9 \u2014 /setup", "content": "echo hi"})
api.request("dns2", "zone-add", {"name": "example.com", "ttl": 300})
(zone_id,) = api.request("dns2", "zone-list", {})["zones"]


def challenges():
    records = api.request("dns2", "record-list", {"zone_id": zone_id})["records"].values()
    return [[record["name"], record["data"]] for record in records if record["type"] == "TXT"]


authenticator = LunanodeDNSAuthenticator(None, "dns-lunanode")
authenticator.lunanode = api
challenge = ("example.com", "_acme-challenge.example.com", "token")
authenticator._perform(*challenge)
seen["during"] = challenges()
authenticator._cleanup(*challenge)
seen["after"] = challenges()

try:
    LNDynamic(api_id, api_key[:-1] + "!").request("vm", "list", {})
except Exception as error:
    seen["wrongKey"] = str(error)

print(json.dumps(seen))
