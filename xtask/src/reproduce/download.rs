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
const TRANSFER_TIME: Duration = Duration::from_secs(300);
/// Over three times what the largest problem takes uncompressed.
const LARGEST_FILE: u64 = 100 << 20;

pub fn address(collection: &str, name: &str) -> String {
    let group = if name.starts_with("nug") { "Qaplib" } else { "LPnetlib" };
    format!("{}/{group}/lp_{name}.mat", collection.trim_end_matches('/'))
}

pub fn agent() -> Agent {
    // This fails only if a provider is installed already.
    #[allow(deprecated, reason = "public files need no post-quantum key exchange")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = Agent::config_builder()
        .timeout_resolve(Some(ANSWER_TIME))
        .timeout_connect(Some(ANSWER_TIME))
        .timeout_recv_response(Some(2 * ANSWER_TIME))
        .timeout_global(Some(TRANSFER_TIME));
    config.build().into()
}

/// Puts the file in place only once it has been read and has the size of Table 1.
pub fn fetch(agent: &Agent, address: &str, case: &Case) -> Result<()> {
    let mut response = agent.get(address).call()?;
    let bytes = response.body_mut().with_config().limit(LARGEST_FILE).read_to_vec()?;
    let mut file = NamedTempFile::new_in(case.path.parent().context("the file has no folder")?)?;
    file.write_all(&bytes)?;
    let arrived = Case { path: file.path().to_owned(), ..case.clone() };
    arrived.read().context("it is not the problem of Table 1")?;
    file.persist(&case.path)?;
    Ok(())
}
