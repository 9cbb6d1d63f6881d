//! Drives headless Chromium through its DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: [&str; 9] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
];

pub(crate) struct Chromium {
    process: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    calls: u64,
    session: Option<Value>,
    folder: TempDir,
}

/// What happened while a page loaded.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Visit {
    /// Every address that was asked for, besides the page's own.
    pub(crate) requests: Vec<String>,
    /// Console messages, exceptions and dialogs.
    pub(crate) complaints: Vec<String>,
}

impl Chromium {
    /// `None` if there is none on `PATH`.
    pub(crate) fn start() -> Option<Self> {
        let path = env::var_os("PATH")?;
        let names = ["chromium", "chromium-browser", "google-chrome"];
        let mut programs =
            env::split_paths(&path).flat_map(|folder| names.map(|name| folder.join(name)));
        let program = programs.find(|program| program.is_file())?;
        let folder = TempDir::new().unwrap();
        // Chromium's sandbox refuses to run as root.
        let is_root = fs::metadata(&folder).unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args([
                "-c",
                r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#,
                "sh",
            ])
            .arg(program)
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!(
                "--user-data-dir={}",
                folder.path().join("profile").display()
            ))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let replies = BufReader::new(process.stdout.take().unwrap())
            .split(0)
            .map_while(Result::ok);
        thread::spawn(move || {
            replies
                .map(|reply| serde_json::from_slice(&reply).unwrap())
                .try_for_each(|reply| sender.send(reply))
        });

        let mut chromium = Self {
            process,
            messages,
            events: Vec::new(),
            calls: 0,
            session: None,
            folder,
        };
        let tab = chromium.call("Target.createTarget", json!({"url": "about:blank"}));
        let attached = chromium.call(
            "Target.attachToTarget",
            json!({"targetId": tab["targetId"], "flatten": true}),
        );
        chromium.session = Some(attached["sessionId"].clone());
        for domain in ["Page", "Network", "Runtime", "Log"] {
            chromium.call(&format!("{domain}.enable"), json!({}));
        }
        Some(chromium)
    }

    /// Loads `contents` from a file called `name`.
    pub(crate) fn open(&mut self, name: &str, contents: &str) -> Visit {
        let path = self.folder.path().join(name);
        fs::write(&path, contents).unwrap();
        self.events.clear();
        let loader = self.call(
            "Page.navigate",
            json!({"url": format!("file://{}", path.display())}),
        )["loaderId"]
            .clone();
        self.evaluate("new Promise(done => document.readyState == 'complete' ? done() : addEventListener('load', () => done()))");

        let mut visit = Visit::default();
        for event in &self.events {
            let details = &event["params"];
            match event["method"].as_str().unwrap_or_default() {
                "Network.requestWillBeSent" if details["requestId"] != loader => {
                    visit.requests.push(details["request"]["url"].to_string());
                }
                "Log.entryAdded"
                | "Runtime.consoleAPICalled"
                | "Runtime.exceptionThrown"
                | "Page.javascriptDialogOpening" => {
                    visit.complaints.push(details.to_string());
                }
                _ => {}
            }
        }
        visit
    }

    pub(crate) fn evaluate(&mut self, expression: &str) -> Value {
        let reply = self.call(
            "Runtime.evaluate",
            json!({"expression": expression, "returnByValue": true, "awaitPromise": true}),
        );
        assert!(reply.get("exceptionDetails").is_none(), "{reply}");
        reply["result"]["value"].clone()
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        loop {
            let message = self
                .messages
                .recv_timeout(Duration::from_secs(180))
                .expect("Chromium answers");
            if message["id"] == id {
                assert!(message.get("error").is_none(), "{message}");
                return message["result"].clone();
            }
            if message["method"] == "Page.javascriptDialogOpening" {
                self.send("Page.handleJavaScriptDialog", json!({"accept": true}));
            }
            self.events.push(message);
        }
    }

    fn send(&mut self, method: &str, params: Value) -> u64 {
        self.calls += 1;
        let mut message = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{message}\0").unwrap();
        self.calls
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // It shuts down, with its children, when its pipe closes.
        drop(self.process.stdin.take());
        for _ in 0..200 {
            if !matches!(self.process.try_wait(), Ok(None)) {
                return;
            }
            thread::sleep(Duration::from_millis(50));
        }
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
