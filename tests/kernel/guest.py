"""Boots Debian's kernel in QEMU, with no disk and no network, runs a shell script there and brings its files back."""
import pathlib
import re
import shutil
import subprocess
import tarfile

TOP = pathlib.Path(__file__).resolve().parents[2]
KERNEL = TOP / "build/kernel"
TIMEOUT_S = 600
# The guest's clock counts instructions, 8 ns each, and skips idle time: a busy host cannot disturb a measurement.
QEMU = ("qemu-system-x86_64", "-accel", "tcg", "-icount", "shift=3,sleep=off", "-m", "512", "-nic", "none",
        "-nodefaults", "-display", "none", "-no-reboot")
KERNEL_OPTIONS = "console=ttyS0 quiet panic=-1 mitigations=off tsc=reliable cryptomgr.notests"


class Guest:
    kernel_options = KERNEL_OPTIONS

    def __init__(self, folder):
        self.folder = pathlib.Path(folder)
        self.root = self.folder / "root"
        for name in ("bin", "sbin", "lib", "lib64"):
            (self.root / "usr" / name).mkdir(parents=True)
            (self.root / name).symlink_to(f"usr/{name}")
        self.add_program(shutil.which("busybox"))
        (self.root / "bin/sh").symlink_to("busybox")
        self.add_file(TOP / "tests/kernel/init.sh", "/init")

    def add_file(self, source, path):
        target = self.root / path.lstrip("/")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)

    def add_program(self, program):
        """Puts a program of the host on the guest's path, as it is, with the libraries that it loads."""
        self.add_file(program, f"/bin/{pathlib.Path(program).name}")
        self.add_libraries(program)

    def add_libraries(self, *programs):
        needs = subprocess.run(["ldd", *programs], capture_output=True, text=True, check=False)  # fails on a static one
        for library in set(re.findall(r"(/\S+) \(0x", needs.stdout)):
            self.add_file(library, library)

    def run(self, script):
        """Returns the folder that the script ran in. Raises, with the console's text, unless every line succeeded."""
        (self.root / "test.sh").write_text(script)
        initramfs, console, archive, out = (self.folder / name for name in ("initramfs", "console", "out.tgz", "out"))
        names = "\n".join(str(path.relative_to(self.root)) for path in sorted(self.root.rglob("*")))
        initramfs.write_bytes(subprocess.check_output(["cpio", "--quiet", "--create", "--format=newc", "--owner=0:0"],
                                                      input=names.encode(), cwd=self.root))
        try:
            subprocess.run([*QEMU, "-kernel", KERNEL / "vmlinuz", "-initrd", initramfs, "-append", self.kernel_options,
                            "-serial", f"file:{console}", "-serial", f"file:{archive}"],
                           stdin=subprocess.DEVNULL, timeout=TIMEOUT_S, check=True)
            with tarfile.open(archive) as files:
                files.extraction_filter = getattr(tarfile, "data_filter", None)
                files.extractall(out)
            if (out / "status").read_text() != "0\n":
                raise ChildProcessError("the script failed")
        except (OSError, EOFError, subprocess.SubprocessError, tarfile.TarError) as error:
            said = console.read_text(errors="replace") if console.exists() else ""
            raise AssertionError(f"The guest did not finish ({error}). Its console:\n{said}") from None
        return out
