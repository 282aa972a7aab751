"""Drives the Multicraft simulator with the multicraft package, and prints what that client saw."""

import datetime
import json
import os

from multicraft import Mode, MulticraftAPI, MulticraftException, Role

url, user, key = (os.environ["PEBBLEHOST_MULTICRAFT_" + name] for name in ("URL", "USER", "KEY"))
api = MulticraftAPI(url, user, key)
SERVER, FRIEND = 123456, 654321
seen = {"server": api.get_server(SERVER).name, "maxPlayers": api.get_server_status(SERVER).max_players}

seen["restart"] = list(api.find_commands(SERVER, ["run"], ["=builtin:restart"]).values())
command = api.create_command(SERVER, "Warn", Role.admin, "warn", "", "say")
seen["run"] = api.get_command(command.id).run

start = datetime.datetime.now() + datetime.timedelta(days=1)
schedule = api.create_schedule(SERVER, "Nightly", start, command.id, interval=3600)
api.update_schedule(schedule.id, ["name", "args"], ["Hourly", "caf\u00e9 at 5"])
schedule = api.get_schedule(schedule.id)
seen["schedule"] = [schedule.name, schedule.args, schedule.interval]
api.delete_schedule(schedule.id)
api.delete_command(command.id)

api.set_user_ftp_access(FRIEND, SERVER, Mode("ro"))
seen["ftp"] = api.get_user_ftp_access(FRIEND, SERVER).value

api.create_database(SERVER, "stats", "first-password")
api.change_database_password(SERVER, password="second-password")
database = api.get_database_info(SERVER)
seen["database"] = [database.name, database.password]
api.delete_database(SERVER)

try:
    MulticraftAPI(url, user, "wrong").get_server(SERVER)
except MulticraftException as error:
    seen["wrongKey"] = str(error)

print(json.dumps(seen))
