// What real programs write must decode to what they read, or to what they decode it to.
import assert from "node:assert/strict";
import { PasteReader } from "../../../plugins/base64-dumper/paste/paste_reader.ts";
import { testsNeeding, which } from "../../support/needs.js";
import { tempDir } from "../../support/process.js";
import { inChunks, noise } from "./support.js";

const PACKAGES = { basenc: "coreutils", uuencode: "sharutils", "ssh-keygen": "openssh-client" };
const BUNDLE = "/etc/ssl/certs/ca-certificates.crt";
const EACH_CERTIFICATE = `awk '{ print | "openssl x509 -outform DER" }
  /-END/ { close("openssl x509 -outform DER") }'`;

/** Runs `setup`, and checks that what each first command prints decodes to the second's output. */
function judge(program, setup, pairs) {
  const test = testsNeeding(program, which(program), `apt install ${PACKAGES[program] ?? program}`);
  test(`what ${program} writes is read`, () => {
    using directory = tempDir();
    Deno.writeFileSync(`${directory.path}/data`, noise(70_001));
    const shell = (line) => {
      const options = {
        args: ["-ec", line],
        cwd: directory.path,
        env: { GNUPGHOME: directory.path },
      };
      const { success, stdout, stderr } = new Deno.Command("sh", options).outputSync();
      assert.ok(success, `${line}: ${new TextDecoder().decode(stderr)}`);
      return stdout;
    };
    try {
      shell(setup);
      for (const [text, bytes = "cat data"] of pairs) {
        const decoded = inChunks(new PasteReader(), shell(text), [4096]);
        assert.ok(decoded.length > 0 && decoded.toHex() === shell(bytes).toHex(), text);
      }
    } finally {
      if (program === "gpg") shell("gpgconf --kill gpg-agent");
    }
  });
}

judge(
  "basenc",
  "",
  [0, 1, 2, 3, 5, 19, 64, 76].flatMap((width) => [
    [`base64 -w ${width} data`],
    [`basenc --base64url -w ${width} data`],
  ]),
);

judge("uuencode", "", [["uuencode -m data 'my file.bin'"], ["uuencode -m -e data name"]]);

judge(
  "mpack",
  "echo 'See the file, please.' > note; mpack -s Hi -d note -c image/png -o mail data",
  [
    ["cat mail"],
    ["sed 's/$/\\r/' mail"],
  ],
);

judge(
  "openssl",
  "openssl req -x509 -newkey ed25519 -nodes -keyout key -subj /CN=test -out cert; " +
    "openssl pkcs12 -export -nokeys -in cert -passout pass: -out store; " +
    `{ cat cert; head -n 400 ${BUNDLE} | tac | sed -n '/-END/,$p' | tac; } > bundle`,
  [
    ["openssl x509 -text -in cert", "openssl x509 -outform DER -in cert"],
    ["openssl pkcs12 -in store -passin pass:", "openssl x509 -outform DER -in cert"],
    ["openssl pkey -text -in key", "openssl pkey -outform DER -in key"],
    [
      "openssl crl2pkcs7 -nocrl -certfile bundle | openssl pkcs7 -print_certs -text",
      `${EACH_CERTIFICATE.replace("\n", "")} bundle`,
    ],
    [
      "openssl cms -data_create -binary -in data",
      "openssl cms -data_create -binary -in data -outform DER",
    ],
  ],
);

judge(
  "gpg",
  "gpg --batch --passphrase '' --quick-generate-key ada@example.org ed25519; " +
    "printf 'Dear Bob,\\n-----BEGIN PGP SIGNATURE-----\\nQUJD\\n' | gpg --clearsign > signed; " +
    "gpg --armor --comment 'a: b' --emit-version --store -o stored data",
  [
    ["gpg --armor --export", "gpg --export"],
    ["gpg --enarmor < data"],
    ["cat stored", "gpg --dearmor < stored"],
    ["cat signed", "sed -n '/^-----BEGIN PGP SIGNATURE/,$p' signed | gpg --dearmor"],
  ],
);

judge(
  "ssh-keygen",
  "for type in ed25519 ecdsa rsa; do ssh-keygen -q -t $type -N '' -C 'Ada at home' -f $type; done; " +
    "sed 's/^/host.example /' rsa.pub > hosts; ssh-keygen -H -f hosts",
  [
    ["cat *.pub", "for key in *.pub; do cut -d' ' -f2 $key | base64 -d; done"],
    ["cat hosts", "cut -d' ' -f2 rsa.pub | base64 -d"],
    ["ssh-keygen -e -f rsa.pub", "cut -d' ' -f2 rsa.pub | base64 -d"],
    [
      "ssh-keygen -e -m PKCS8 -f rsa.pub",
      "ssh-keygen -e -m PKCS8 -f rsa.pub | openssl pkey -pubin -outform DER",
    ],
    ["cat ed25519", "grep -v -e ----- ed25519 | base64 -d"],
  ],
);
