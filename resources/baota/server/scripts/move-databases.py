"""Moves SQLite databases that may be in use. The arguments are pairs of a database and its new place.

A copy would miss what is in the log, and every row that is written until the switch. So the same files get a new name,
and the old name becomes a link. SQLite follows it, and connections that are open keep their files. Prints any obstacle.
"""
import glob, os, pwd, shutil, sqlite3, sys, time

BESIDE = ["-wal", "-shm"]


def unready_processes(path):
    """Those that have opened the database but not its log. They would look for that under the old name."""
    holders = {path: set(), path + "-shm": set()}
    for descriptor in glob.glob("/proc/[0-9]*/fd/*"):
        try:
            holders.get(os.readlink(descriptor), set()).add(descriptor.split("/")[2])
        except OSError:
            pass
    return holders[path] - holders[path + "-shm"]


def move(old, new):
    if not os.path.isdir(os.path.dirname(new)):
        os.makedirs(os.path.dirname(new))
    with open(old, "rb") as database:
        is_sqlite = database.read(16) in (b"SQLite format 3\0", b"")
    if not is_sqlite or not os.access(old, os.W_OK):
        return shutil.copy2(old, new)
    # While this holds the lock, nobody writes, and nobody deletes the log as the last one to close it.
    connection = sqlite3.connect(old, timeout=30, isolation_level=None)
    connection.execute("BEGIN IMMEDIATE")
    endings = [ending for ending in BESIDE if os.path.exists(old + ending)]
    unready = unready_processes(old) if endings else set()
    if unready:
        time.sleep(1)
        if unready & unready_processes(old):
            raise OSError("a process has opened it and not yet read it")
    for ending in BESIDE + ["-journal", ""]:
        if os.path.lexists(new + ending):
            os.unlink(new + ending)
    for ending in endings + [""]:
        os.link(old + ending, new + ending)
    os.symlink(new, old + ".hostkit-part")
    os.rename(old + ".hostkit-part", old)
    # A connection that is just being made by the old name needs the old log for a moment.
    time.sleep(1 if endings else 0)
    for ending in endings:
        os.unlink(old + ending)
    connection.close()


user = pwd.getpwnam("www")
try:
    os.setgid(user.pw_gid)
    os.setuid(user.pw_uid)
except OSError:
    pass  # A user namespace may have only one user.
for old, new in zip(sys.argv[1::2], sys.argv[2::2]):
    try:
        if os.path.realpath(old) != os.path.realpath(new):
            move(os.path.realpath(old), new)
    except (EnvironmentError, sqlite3.Error) as error:
        print("%s: %s" % (old, error))
        break
