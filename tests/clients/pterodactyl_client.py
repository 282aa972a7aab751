"""Drives the game panel's simulator with py-dactyl, and prints what that client saw."""

import json
import os

from pydactyl import PterodactylClient

url = os.environ["PEBBLEHOST_BASE_URL"]
client = PterodactylClient(url, os.environ["PEBBLEHOST_TOKEN"]).client
servers = client.servers
SERVER = "1a2b3c4d"


def body(reply):
    """Some of the client's methods parse the reply, and some return it whole."""
    return reply.json() if hasattr(reply, "json") else reply


def item(reply):
    return body(reply)["attributes"]


def items(reply):
    return [row["attributes"] for row in body(reply)["data"]]


seen = {"email": item(client.account.get_account())["email"]}
seen["servers"] = [row["attributes"]["identifier"] for row in servers.list_servers().collect()]
servers.settings.rename_server(SERVER, "Creative")
seen["name"] = servers.get_server(SERVER)["name"]
seen["state"] = servers.get_server_utilization(SERVER)["current_state"]
servers.send_console_command(SERVER, "say hello")
servers.send_power_action(SERVER, "restart")

schedule = item(servers.schedules.create_schedule(SERVER, "Nightly", "0", "4", "*", "*", "*", is_active=False))["id"]
task = item(servers.schedules.create_task(SERVER, schedule, "command", "say one"))["id"]
servers.schedules.create_task(SERVER, schedule, "backup", "", "60")
servers.schedules.update_task(SERVER, schedule, task, "command", "say two")
servers.schedules.run_schedule(SERVER, schedule)
tasks = item(servers.schedules.get_schedule_details(SERVER, schedule))["relationships"]["tasks"]
seen["tasks"] = [[row["sequence_id"], row["action"], row["payload"]] for row in items(tasks)]
servers.schedules.delete_schedule(SERVER, schedule)

database = item(servers.databases.create_database(SERVER, "plugins"))["id"]
servers.databases.rotate_database_password(SERVER, database)
(listed,) = items(servers.databases.list_databases(SERVER, include_passwords=True))
seen["password"] = item(listed["relationships"]["password"])["password"]

user = item(servers.users.create_user(SERVER, "friend@example.com", ["control.start"]))["uuid"]
seen["permissions"] = item(servers.users.update_user(SERVER, user, ["file.sftp"]))["permissions"]
servers.users.delete_user(SERVER, user)

seen["variable"] = item(servers.startup.update_variable(SERVER, "MINECRAFT_VERSION", "1.21"))["server_value"]

allocation = item(servers.network.assign_allocation(SERVER))["id"]
servers.network.set_allocation_note(SERVER, allocation, "map")
servers.network.set_primary_allocation(SERVER, allocation)
seen["allocations"] = [[row["notes"], row["is_default"]] for row in items(servers.network.list_allocations(SERVER))]

servers.files.write_file(SERVER, "/plugins/a.yml", "a: 1\n")
servers.files.rename_file(SERVER, "a.yml", "b.yml", "/plugins")
seen["files"] = [row["name"] for row in items(servers.files.list_files(SERVER, "/plugins"))]
seen["download"] = servers.files.download_file(SERVER, "/plugins/b.yml")

try:
    PterodactylClient(url, "wrong").client.account.get_account()
except Exception as error:
    seen["wrongToken"] = str(error)

print(json.dumps(seen))
