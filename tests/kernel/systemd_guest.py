"""A guest that boots the host's own systemd and udev, and has dpkg. Of the host's /etc it gets only the fonts' settings."""
import os
import pathlib
import re
import shutil
import subprocess

from guest import Guest

PACKAGES = ("systemd", "libsystemd-shared", "udev", "mount", "dpkg", "tar", "init-system-helpers", "perl-base",
            "fonts-dejavu-core")
WANTED = re.compile(r"(/usr)?/(s?bin|lib|share/dpkg|share/fonts)/(?!.*/(unicore|hwdb\.d|catalog|boot)/)")
SETTINGS = {
    "etc/passwd": "root:x:0:0::/root:/bin/sh\n",
    "etc/machine-id": "0123456789abcdef0123456789abcdef\n",  # with none, systemd would enable every unit
    "var/lib/dpkg/status": "",
    "etc/systemd/system/test.service": "[Unit]\nRequires=basic.target\n"
                                       "[Service]\nExecStart=/init\nStandardOutput=tty\nTTYPath=/dev/console\n",
}
# These only cost time: the guest has no disk, no terminal and no hardware database.
MASKED = ("ldconfig.service", "systemd-hwdb-update.service", "systemd-journal-catalog-update.service",
          "systemd-firstboot.service", "systemd-random-seed.service")


class SystemdGuest(Guest):
    kernel_options = f"{Guest.kernel_options} rdinit=/lib/systemd/systemd systemd.unit=test.service"

    def __init__(self, folder):
        super().__init__(folder)
        listed = subprocess.check_output(["dpkg-query", "--listfiles", *PACKAGES], text=True).splitlines()
        files = [pathlib.Path(name) for name in listed if WANTED.match(name)]
        for file in filter(lambda file: file.is_symlink() or file.is_file(), files):
            self.place(file).unlink(missing_ok=True)
            shutil.copy(file, self.place(file), follow_symlinks=False)
        self.add_libraries(*(file for file in files if file.is_file() and os.access(file, os.X_OK)))
        shutil.copytree("/etc/fonts", self.root / "etc/fonts", ignore_dangling_symlinks=True)
        self.add_file("/etc/os-release", "/etc/os-release")
        self.add_file("/usr/share/base-passwd/group.master", "/etc/group")
        self.add_program("/sbin/ldconfig")  # dpkg insists on it
        for name, text in SETTINGS.items():
            self.place(name).write_text(text)
        for unit in MASKED:
            self.place(f"etc/systemd/system/{unit}").symlink_to("/dev/null")
        self.place("sbin/modprobe").symlink_to("/bin/busybox")

    def place(self, path):
        """Where a path of the guest is on the host. Its folder exists."""
        target = self.root / str(path).lstrip("/")
        target.parent.mkdir(parents=True, exist_ok=True)
        return target
