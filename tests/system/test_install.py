"""What is installed does the main job away from the checkout: from the package, and from `make install`."""
import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest

from daemon import PROGRAM, ROOT, Daemon

UNIT = "lib/systemd/system/lcdstation.service"
BUILT = ("lcdstation", "pod.hex")
BUILDER = {"DEBFULLNAME": "Test Builder", "DEBEMAIL": "builder@example.org"}


def run(*words, status=0, **settings):
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600, check=False,
                          **settings)
    if done.returncode != status:
        raise AssertionError(f"{words} ended with status {done.returncode}: {done.stdout}{done.stderr}")
    return done.stdout


def make(clone, *words):
    plain = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS", "DEB"))}
    run("make", *(f"--assume-old=build/{name}" for name in BUILT), *words, cwd=clone, env={**plain, **BUILDER})


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        """The clone holds what a commit of the work tree would, and what was built of it. It is moved away before
        anything is run."""
        cls.folder = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        clone = cls.folder / "clone"
        listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
        for name in filter(lambda name: (ROOT / name).is_file(), listed.split("\0")):
            (clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, clone / name)
        (clone / "build").mkdir()
        for name in BUILT:
            shutil.copy(pathlib.Path(PROGRAM).parent / name, clone / "build")
        cls.prefix, cls.unpacked = cls.folder / "prefix", cls.folder / "unpacked"
        make(clone, "install", "deb", f"PREFIX={cls.prefix}", f"SYSCONFDIR={cls.prefix}/etc")
        cls.clone = clone.rename(cls.folder / "moved")
        [cls.package] = cls.clone.glob("build/*.deb")
        run("dpkg-deb", "--raw-extract", cls.package, cls.unpacked)
        cls.program = cls.prefix / "bin/lcdstation"

    def setUp(self):
        self.home = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))

    def check_main_job(self, program):
        store = self.home / "runs.db"
        settings = {"cwd": self.home, "env": {"HOME": str(self.home), "LCDSTATION_DB": str(store)}}
        words = (program, "run", "--fixture", "sim", "--module", "hd44780-16x2", "--json")
        self.assertEqual(json.loads(run(*words, **settings))["verdict"], "pass")
        bad = json.loads(run(*words, "--fault", "line_stuck:DB3,level=0", status=1, **settings))
        self.assertIn("DB3", run(program, "report", bad["id"], **settings))
        with Daemon(fixture="sim", db=store, program=program) as daemon:
            self.assertEqual(daemon.get("/"), (ROOT / "station/daemon/page/index.html").read_bytes())
            self.assertEqual(daemon.get(f"runs/{bad['id']}")["verdict"], "fail")
            started = daemon.post("runs", {"socket": "A", "module": "hd44780-16x2"})
            self.assertEqual(daemon.wait_run(started["id"])["verdict"], "pass")

    def test_the_package_does_the_main_job(self):
        self.check_main_job(self.unpacked / "usr/bin/lcdstation")

    def test_make_install_does_the_main_job(self):
        self.check_main_job(self.program)

    def test_the_package_is_roots_and_names_its_libraries_and_settings(self):
        listing = run("dpkg-deb", "--contents", self.package).splitlines()
        self.assertEqual({line.split()[1] for line in listing}, {"root/root"})
        for library in ("libgpiod", "libi2c", "libmicrohttpd", "libserialport", "libsqlite3"):
            self.assertIn(library, run("dpkg-deb", "--field", self.package, "Depends"))
        self.assertEqual((self.unpacked / "DEBIAN/conffiles").read_text(), "/etc/lcdstation/serve.conf\n")
        self.assertFalse((self.unpacked / "etc/lcdstation/fixture.json").exists())
        self.assertIn("\nExecStart=/usr/bin/lcdstation ", (self.unpacked / "usr" / UNIT).read_text())

    def test_the_program_needs_nothing_of_the_checkout_that_a_commit_lacks(self):
        ignored = run("git", "ls-files", "--others", "--ignored", "--exclude-standard", "--", "station", "patterns",
                      "fixtures", "reports", cwd=ROOT)
        self.assertEqual(ignored, "")
        self.assertFalse(f"{ROOT}/".encode() in (self.unpacked / "usr/bin/lcdstation").read_bytes())

    def test_lintian_has_no_error_and_no_warning_and_nothing_is_overridden(self):
        run("lintian", "--no-cfg", "--no-override", "--fail-on", "error,warning", self.package)

    def test_the_package_has_the_firmware_and_names_its_builder_and_no_licence(self):
        self.assertEqual((self.unpacked / "usr/share/lcdstation/pod.hex").read_text(),
                         (self.clone / "build/pod.hex").read_text())
        self.assertIn("avrdude", run("dpkg-deb", "--field", self.package, "Recommends"))
        self.assertEqual(run("dpkg-deb", "--field", self.package, "Maintainer"), "Test Builder <builder@example.org>\n")
        self.assertIn("No licence has been chosen", (self.unpacked / "usr/share/doc/lcdstation/copyright").read_text())

    def test_make_deb_builds_the_firmware_that_is_missing(self):
        self.assertIn("pod.hex", run("make", "--dry-run", f"--assume-old={self.home}/lcdstation", f"BUILD={self.home}",
                                     "deb", cwd=self.clone, env={"PATH": os.defpath}))

    def test_the_maintainer_comes_from_debians_variables_then_git_then_the_login(self):
        def maintainer(**variables):
            return run(ROOT / "station/install/maintainer.sh", cwd=self.home,
                       env={"PATH": os.defpath, "HOME": str(self.home), "GIT_CONFIG_NOSYSTEM": "1", **variables}).strip()

        self.assertRegex(maintainer(), rf"^\S.* <{re.escape(run('id', '-un').strip())}@[\w.-]+>$")
        (self.home / ".gitconfig").write_text("[user]\nname = Zoë O'Git\nemail = git@example.org\n")
        self.assertEqual(maintainer(), "Zoë O'Git <git@example.org>")
        self.assertEqual(maintainer(DEBEMAIL="deb@example.org"), "Zoë O'Git <deb@example.org>")
        self.assertEqual(maintainer(DEBEMAIL="In One <deb@example.org>"), "In One <deb@example.org>")
        self.assertEqual(maintainer(DEBEMAIL="In One <deb@example.org>", DEBFULLNAME="Named"), "Named <deb@example.org>")

    def test_purging_keeps_the_store(self):
        store = self.home / "var/lib/lcdstation/lcdstation.db"
        store.parent.mkdir(parents=True)
        store.write_text("records")
        for action in ("remove", "purge"):
            run(self.unpacked / "DEBIAN/postrm", action, env={"DPKG_ROOT": str(self.home), "PATH": os.defpath})
        self.assertEqual(store.read_text(), "records")

    def test_the_units_command_serves_a_store_that_its_group_can_write(self):
        command = re.search(r"^ExecStart=(.*) \$OPTIONS$", (self.prefix / UNIT).read_text(), re.MULTILINE)[1]
        program, _, *words = shlex.split(command)
        options = dict(zip(words[::2], words[1::2]))
        shutil.copy(ROOT / "fixtures/builtin/sim.json", options.pop("--fixture"))
        store = self.home / pathlib.Path(options.pop("--db")).name
        run("touch", store, umask=0o007)
        with Daemon(fixture=self.prefix / "etc/lcdstation/fixture.json", db=store, program=program,
                    args=[word for option in options.items() for word in option]) as daemon:
            daemon.wait_run(daemon.post("runs", {"module": "hd44780-16x2", "plan": "electrical"})["id"])
            for suffix in ("", "-wal", "-shm"):
                self.assertEqual(os.stat(f"{store}{suffix}").st_mode & 0o777, 0o660, suffix)

    def test_the_unit_waits_for_the_clock_and_may_read_its_state(self):
        unit = (self.prefix / UNIT).read_text()
        self.assertRegex(unit, r"(?m)^Environment=LCDSTATION_CLOCK_WAIT_S=[1-9]")
        self.assertRegex(unit, r"(?m)^SystemCallFilter=.* adjtimex clock_adjtime clock_adjtime64$")
        self.assertNotRegex(unit, r"(?m)^(ProtectClock=|CapabilityBoundingSet=.|After=.*time-sync)")

    def test_changed_settings_outlive_another_install_and_an_uninstall(self):
        settings = self.home / "staged here/etc/lcdstation/serve.conf"
        places = (f"DESTDIR={self.home}/staged here", "PREFIX=/opt/lcd")
        make(self.clone, "install", *places)
        self.assertIn("staged here/opt/lcd/bin/lcdstation", files_in(self.home))
        settings.write_text("OPTIONS=mine\n")
        make(self.clone, "install", *places)
        make(self.clone, "uninstall", *places)
        self.assertEqual(files_in(self.home), {str(settings.relative_to(self.home))})
        self.assertEqual(settings.read_text(), "OPTIONS=mine\n")

    def complete(self, *words):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_lcdstation "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
        completion = self.prefix / "share/bash-completion/completions/lcdstation"
        return run("bash", "-c", script, completion, self.program, *words).split()

    def test_the_man_page_and_the_completion_know_every_command_and_option(self):
        manual = (self.prefix / "share/man/man1/lcdstation.1").read_text().replace("\\-", "-")
        self.assertNotRegex(manual, "@[A-Z]+@")
        sections = dict(section.split("\n", 1) for section in manual.split("\n.SH EXIT")[0].split("\n.SS ")[1:])
        commands = re.findall(r"^  (\w+)", run(self.program, "--help").split("\n\n")[2], re.MULTILINE)
        self.assertIn("serve", commands)
        self.assertEqual(list(sections), commands)
        self.assertEqual(self.complete(""), [*commands, "--help", "--version"])
        for command in commands:
            options = re.findall(r"^  (--\S+)", run(self.program, command, "--help"), re.MULTILINE)
            self.assertEqual(re.findall(r"^\.B (--\S+)", sections[command], re.MULTILINE), options)
            self.assertEqual(self.complete(command, "--"), options)

    def test_the_completion_offers_names_and_leaves_files_to_bash(self):
        modules = [module["name"] for module in json.loads(run(self.program, "list", "modules", "--json"))]
        self.assertEqual(self.complete("run", "--module", ""), modules)
        self.assertEqual(self.complete("run", "--plan", "elec"), ["electrical"])
        self.assertEqual(self.complete("list", "mo"), ["modules"])
        self.assertIn("checkerboard", self.complete("show", "check"))
        self.assertEqual(self.complete("list", "--db", ""), [])
