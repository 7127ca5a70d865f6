//! The order of the peers, and how long each must run before it can change no figure.

use std::str::FromStr;

use anyhow::{Context, Result, anyhow};
use clap::ValueEnum;

use super::peers::Peer;
use crate::suite::is_named;
use crate::timing::SHORT_SECONDS;

/// The peer to run first on some problems.
#[derive(Clone)]
pub struct Favourite {
    pub peer: Peer,
    pub problems: Vec<String>,
}

impl FromStr for Favourite {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let (peer, problems) = text.split_once('=').context("it must be PEER=NAME,...")?;
        let peer = Peer::from_str(peer, true).map_err(|why| anyhow!(why))?;
        Ok(Self { peer, problems: problems.split(',').map(String::from).collect() })
    }
}

pub fn favourite(favourites: &[Favourite], problem: &str) -> Option<Peer> {
    favourites.iter().find(|entry| is_named(&entry.problems, problem)).map(|entry| entry.peer)
}

/// The time past which `peer` is not the best, and shows no loss of ours to IPX or HiPO that is
/// not known already. `finished` holds the times so far, with infinity for a miss.
pub fn cut_off(peer: Peer, ours: f64, finished: &[(Peer, f64)]) -> Option<f64> {
    let least = |chosen: fn(Peer) -> bool| {
        let times = finished.iter().filter(|entry| chosen(entry.0)).map(|entry| entry.1);
        times.fold(f64::INFINITY, f64::min)
    };
    let mut rival = least(|_| true);
    if peer.is_ipx_or_hipo() {
        rival = rival.max(ours).min(least(Peer::is_ipx_or_hipo));
    }
    // A short run is repeated and may then be faster, so it gets time to finish cold.
    let cold = (2.0 * rival + 0.02).min(SHORT_SECONDS);
    rival.is_finite().then_some(rival.max(cold))
}

#[cfg(test)]
mod tests {
    use super::Peer::{Clarabel, Hipo, Ipx, Simplex};
    use super::*;

    #[test]
    fn a_peer_runs_while_it_can_be_the_best_or_our_worst_loss() {
        assert_eq!(cut_off(Ipx, 1.0, &[]), None);
        assert_eq!(cut_off(Hipo, 1.0, &[(Ipx, f64::INFINITY)]), None);
        assert_eq!(cut_off(Clarabel, 9.0, &[(Simplex, 2.0), (Ipx, 7.0)]), Some(2.0));
        assert_eq!(cut_off(Clarabel, 9.0, &[(Simplex, 0.04)]), Some(0.1));
        for (ours, seconds) in [(1.0, 2.0), (5.0, 5.0), (9.0, 7.0)] {
            assert_eq!(cut_off(Hipo, ours, &[(Simplex, 2.0), (Ipx, 7.0)]), Some(seconds));
        }
    }
}
