//! Fetches the paper's problems from the SuiteSparse Matrix Collection.

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;
use ureq::Agent;

use crate::suite::Case;

pub const COLLECTION: &str = "https://sparse.tamu.edu/mat";

/// For each step before the file begins, so that being offline shows within seconds.
const ANSWER_TIME: Duration = Duration::from_secs(5);
/// The file may take any time, but for a silence this many times as long.
const LONGEST_SILENCE: u32 = 12;
/// Over three times what the largest problem takes uncompressed.
const LARGEST_FILE: u64 = 100 << 20;

pub fn address(collection: &str, name: &str) -> String {
    let group = if name.starts_with("nug") { "Qaplib" } else { "LPnetlib" };
    format!("{}/{group}/lp_{name}.mat", collection.trim_end_matches('/'))
}

pub fn agent() -> Agent {
    agent_with(ANSWER_TIME)
}

fn agent_with(answer_time: Duration) -> Agent {
    // This fails only if a provider is installed already.
    #[allow(deprecated, reason = "public files need no post-quantum key exchange")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = Agent::config_builder()
        .timeout_resolve(Some(answer_time))
        .timeout_connect(Some(answer_time))
        .timeout_recv_response(Some(2 * answer_time))
        .timeout_per_read(Some(LONGEST_SILENCE * answer_time));
    config.build().into()
}

/// Puts the file in place only once it has been read and has the size of Table 1.
pub fn fetch(agent: &Agent, address: &str, case: &Case) -> Result<()> {
    let bytes = body(agent, address)?;
    let mut file = NamedTempFile::new_in(case.path.parent().context("the file has no folder")?)?;
    file.write_all(&bytes)?;
    let arrived = Case { path: file.path().to_owned(), ..case.clone() };
    arrived.read().context("it is not the problem of Table 1")?;
    file.persist(&case.path)?;
    Ok(())
}

fn body(agent: &Agent, address: &str) -> Result<Vec<u8>> {
    let mut response = agent.get(address).call()?;
    Ok(response.body_mut().with_config().limit(LARGEST_FILE).read_to_vec()?)
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Read};
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    const QUICK: Duration = Duration::from_millis(400);

    /// Promises eight bytes, sends `count` with a pause before each, and waits for the client to go.
    fn from_a_slow_server(count: usize) -> Result<Vec<u8>> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}/file", listener.local_addr().unwrap());
        thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
            stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\n").unwrap();
            for _ in 0..count {
                thread::sleep(QUICK);
                stream.write_all(b"x").unwrap();
            }
            let _ = stream.read(&mut [0]);
        });
        body(&agent_with(QUICK), &address)
    }

    #[test]
    fn a_body_may_take_longer_than_the_answer() {
        assert_eq!(from_a_slow_server(8).unwrap(), b"xxxxxxxx");
    }

    #[test]
    fn a_link_that_falls_silent_is_given_up() {
        assert!(from_a_slow_server(1).unwrap_err().to_string().contains("timeout"));
    }
}
