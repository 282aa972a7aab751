"""Packs and restores shared data. The arguments are an action, the shared folder, a scratch folder and the shared paths.

pack writes a tar to stdout, unpack reads one into the scratch folder, and apply makes the shared paths equal to that.
An SQLite database may be in use, so its rows go through SQLite's backup API, and its files stay the same files.
"""
import os, pwd, shutil, sqlite3, stat, sys, tarfile, time

ACTION, SHARED, SCRATCH = sys.argv[1:4]
PATHS = sys.argv[4:]
STAGED = os.path.join(SCRATCH, "staged")
BESIDE = ("-wal", "-shm", "-journal")
BUSY_SECONDS = 60
BUSY_CODES = (5, 6)
BLOCK = 1 << 20


def say(text):
    print(text, file=sys.stderr)


def is_folder(path):
    return os.path.isdir(path) and not os.path.islink(path)


def is_sqlite(path):
    if os.path.islink(path) or not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(16) == b"SQLite format 3\0"


def is_sqlite_log(path):
    return path.endswith(BESIDE) and is_sqlite(path.rsplit("-", 1)[0])


def remove(path):
    if is_folder(path):
        shutil.rmtree(path)
    elif os.path.lexists(path):
        os.unlink(path)


def copy_rows(source, target):
    """Returns False if either database is damaged."""
    deadline = time.time() + BUSY_SECONDS

    def give_up_if_locked(status, *_):
        if status in BUSY_CODES and time.time() > deadline:
            raise OSError("%s or %s stays locked. Stop what writes to it, and run again" % (source, target))

    reader, writer = sqlite3.connect(source), sqlite3.connect(target)
    try:
        reader.backup(writer, progress=give_up_if_locked)
        return True
    except sqlite3.DatabaseError as error:
        if "malformed" in str(error) or "not a database" in str(error):
            return False
        raise OSError("%s to %s: %s" % (source, target, error))
    finally:
        reader.close()
        writer.close()


class Padded:
    """A log may be emptied while it is read, and its size is in the archive by then."""

    def __init__(self, file):
        self.file = file

    def read(self, size):
        return self.file.read(size).ljust(size, b"\0")


def add(archive, path, name):
    found = os.lstat(path)
    entry = tarfile.TarInfo(name)
    entry.mode, entry.mtime = found.st_mode & 0o777, int(found.st_mtime)
    # tarfile remembers every entry, which a million uploads would make costly.
    archive.members = []
    if stat.S_ISLNK(found.st_mode):
        entry.type, entry.linkname = tarfile.SYMTYPE, os.readlink(path)
        archive.addfile(entry)
    elif stat.S_ISDIR(found.st_mode):
        entry.type = tarfile.DIRTYPE
        archive.addfile(entry)
        for child in sorted(os.listdir(path)):
            add_if_there(archive, os.path.join(path, child), name + "/" + child)
    elif stat.S_ISREG(found.st_mode) and not is_sqlite_log(path):
        snapshot = os.path.join(SCRATCH, "snapshot")
        if is_sqlite(path):
            if copy_rows(path, snapshot):
                path = snapshot
            else:
                say("%s is a damaged database, and was copied as a file." % name)
        with open(path, "rb") as file:
            entry.size = os.fstat(file.fileno()).st_size
            archive.addfile(entry, Padded(file))
        remove(snapshot)


def add_if_there(archive, path, name):
    try:
        add(archive, path, name)
    except FileNotFoundError:
        pass  # The application has just deleted it.


def is_within(path, folder):
    return (path + "/").startswith(folder + "/")


def outermost_paths():
    return [path for path in PATHS if not any(other != path and is_within(path, other) for other in PATHS)]


def live_path(name):
    """A shared path may itself be a link to another disk."""
    return os.path.realpath(os.path.join(SHARED, name))


def pack():
    with tarfile.open(fileobj=sys.stdout.buffer, mode="w|", format=tarfile.GNU_FORMAT, encoding="utf-8") as archive:
        for name in outermost_paths():
            add_if_there(archive, live_path(name), name)


def staged_path(name, may_be_above=False):
    """Returns None for a folder that only leads to shared paths."""
    parts = [part for part in name.split("/") if part not in ("", ".")]
    clean = "/".join(parts)
    if name.startswith("/") or ".." in parts:
        raise OSError("the archive has %r, which leaves the shared folder" % name)
    if not any(is_within(clean, path) for path in PATHS):
        if may_be_above and any(not clean or is_within(path, clean) for path in PATHS):
            return None
        raise OSError("the archive has %r, and the deployment shares only %s" % (name, ", ".join(PATHS)))
    path = os.path.join(os.path.realpath(STAGED), clean)
    if os.path.realpath(path) != path:
        raise OSError("the archive has %r, which passes through a link" % name)
    return path


def extract(archive, entry):
    is_mac_metadata = os.path.basename(entry.name).startswith("._")
    if is_mac_metadata and not any(is_within(os.path.normpath(entry.name), path) for path in PATHS):
        return
    path = staged_path(entry.name, entry.isdir())
    if path is None:
        return
    os.makedirs(path if entry.isdir() else os.path.dirname(path), exist_ok=True)
    if entry.isdir():
        os.chmod(path, entry.mode & 0o777 | 0o700)
    elif entry.issym():
        if os.path.normpath(entry.name) in outermost_paths():
            raise OSError("the archive has only a link for %r. Pack what it leads to" % entry.name)
        os.symlink(entry.linkname, path)
    elif entry.islnk():
        shutil.copy2(staged_path(entry.linkname), path)
    elif entry.isfile():
        with open(path, "wb") as file:
            shutil.copyfileobj(archive.extractfile(entry), file, BLOCK)
        os.chmod(path, entry.mode & 0o777 | 0o600)
        os.utime(path, (entry.mtime, entry.mtime))
    else:
        raise OSError("the archive has %r, which is no file, folder or link" % entry.name)


def unpack():
    os.mkdir(STAGED)
    with tarfile.open(fileobj=sys.stdin.buffer, mode="r|", encoding="utf-8") as archive:
        for entry in iter(archive.next, None):
            extract(archive, entry)
            archive.members = []
    # gzip fails if nobody reads its last bytes.
    while sys.stdin.buffer.read(BLOCK):
        pass
    if not os.listdir(STAGED):
        raise OSError("the archive has none of %s" % ", ".join(PATHS))


def bring_in_line(staged, live):
    if is_folder(staged):
        if not is_folder(live):
            remove(live)
            os.mkdir(live)
            shutil.copymode(staged, live)
        wanted = set(os.listdir(staged))
        for name in sorted(set(os.listdir(live)) - wanted):
            is_log_in_use = name.rsplit("-", 1)[0] in wanted and is_sqlite_log(os.path.join(live, name))
            if not is_log_in_use:
                remove(os.path.join(live, name))
        for name in sorted(wanted):
            # A log is handled with its database, which comes just before it.
            if not (name.rsplit("-", 1)[0] in wanted and is_sqlite_log(os.path.join(live, name))):
                bring_in_line(os.path.join(staged, name), os.path.join(live, name))
        return
    is_database = is_sqlite(staged)
    if is_sqlite(live):
        if is_database and copy_rows(staged, live):
            return
        say("%s was replaced as a file. Restart what has it open." % live)
        for ending in BESIDE:
            remove(live + ending)
    if is_folder(live) or os.path.islink(live):
        remove(live)
    for ending in BESIDE if is_database else ():
        remove(live + ending)
        if os.path.isfile(staged + ending):
            shutil.move(staged + ending, live + ending)
    shutil.move(staged, live)


def apply():
    for name in outermost_paths():
        if os.path.lexists(os.path.join(STAGED, name)):
            os.makedirs(os.path.dirname(live_path(name)), exist_ok=True)
            bring_in_line(os.path.join(STAGED, name), live_path(name))
        else:
            say("The archive has no %s, so that stays as it is." % name)


user = pwd.getpwnam("www")
if user.pw_uid != os.getuid():
    os.setgroups([])
    os.setgid(user.pw_gid)
    os.setuid(user.pw_uid)
os.umask(0o022)
os.chdir("/")
try:
    {"pack": pack, "unpack": unpack, "apply": apply}[ACTION]()
except PermissionError as error:
    sys.exit("%s. Give it to the user www, and run again." % error)
except (OSError, tarfile.TarError, sqlite3.Error) as error:
    sys.exit(str(error))
