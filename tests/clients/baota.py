"""Makes the calls listed in CALLS with a third-party client, and prints the replies."""

import json
import os

URL, KEY = os.environ["BAOTA_BASE_URL"], os.environ["BAOTA_API_KEY"]


def pybtpanel():
    from pybtpanel import bt_api

    api = bt_api(URL, KEY)
    return lambda name, arguments: getattr(api, name)(**arguments)


def aapanel_mcp():
    from aapanel_mcp import client, config
    from aapanel_mcp.tools import crontab, databases, files, ftp, sites

    client.client_manager.clients["sandbox"] = client.aaPanelClient(config.ServerConfig("sandbox", URL, KEY))
    client.client_manager.default_server = "sandbox"
    tools = {}

    class Registry:
        """Collects the tools that the package would offer to an MCP server."""

        def tool(self):
            return lambda function: tools.setdefault(function.__name__, function)

    sites.register_site_tools(Registry())
    databases.register_database_tools(Registry())
    ftp.register_ftp_tools(Registry())
    crontab.register_crontab_tools(Registry())
    files.register_file_tools(Registry())
    return lambda name, arguments: json.loads(tools[name](**arguments))


def reply(name, arguments):
    """What is not JSON, such as an error page or a tool's own error text, comes back as a string."""
    try:
        return call(name, arguments)
    except json.JSONDecodeError as error:
        return error.doc


call = {"pybtpanel": pybtpanel, "aapanel-mcp": aapanel_mcp}[os.environ["CLIENT"]]()
print(json.dumps({name: reply(name, arguments) for name, arguments in json.loads(os.environ["CALLS"]).items()}))
