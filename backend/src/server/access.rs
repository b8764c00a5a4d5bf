//! Who may talk to the server.
//!
//! Any web page can make a browser send requests to loopback. `Origin` gives such a page away, and
//! `Host` gives away one that has pointed its own name at loopback.

use std::net::IpAddr;

use anyhow::ensure;
use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, Uri};
use sha2::{Digest, Sha256};

use super::refusal::Refusal;

const SHORTEST_TOKEN: usize = 16;

/// The rules for one listening address.
#[derive(Clone)]
pub struct Access {
    token: Option<String>,
}

impl Access {
    /// Refuses to leave an address other than loopback open to all.
    pub fn new(address: IpAddr, token: Option<String>) -> anyhow::Result<Self> {
        ensure!(
            address.is_loopback() || token.is_some(),
            "other machines can reach {address}, so it needs a token: set SUNLIT_TOKEN or pass --token"
        );
        let is_sound = |token: &String| {
            token.len() >= SHORTEST_TOKEN
                && token.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        ensure!(token.iter().all(is_sound), "a token needs {SHORTEST_TOKEN} or more letters, digits, `-` and `_`");
        Ok(Self { token })
    }

    /// Checks where a request is addressed and where it comes from.
    pub fn check_source(&self, headers: &HeaderMap) -> Result<(), Refusal> {
        let forbidden = |cause: &str| Err(Refusal(StatusCode::FORBIDDEN, cause.into()));
        let host = headers.get(HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
        // With a token the server may go by any name: a page that borrows one does not have the token.
        if self.token.is_none() && !names_loopback(host) {
            return forbidden("the Host header must be localhost or a loopback address");
        }
        let is_own = |origin: &str| {
            let authority = origin.strip_prefix("http://").or(origin.strip_prefix("https://"));
            authority.is_some_and(|authority| authority.eq_ignore_ascii_case(host))
        };
        match headers.get(ORIGIN) {
            Some(origin) if !origin.to_str().is_ok_and(is_own) => forbidden("requests from another Origin are refused"),
            _ => Ok(()),
        }
    }

    /// Checks the token. A browser's websocket cannot set a header, so it may be in the query.
    pub fn check_token(&self, headers: &HeaderMap, uri: &Uri) -> Result<(), Refusal> {
        let Some(token) = &self.token else { return Ok(()) };
        let in_header = headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.strip_prefix("Bearer "));
        let in_query = uri.query().and_then(|query| query.split('&').find_map(|pair| pair.strip_prefix("token=")));
        // Comparing digests takes no longer for a nearly right guess.
        if in_header.or(in_query).is_some_and(|given| Sha256::digest(given) == Sha256::digest(token)) {
            return Ok(());
        }
        Err(Refusal(StatusCode::UNAUTHORIZED, "this server needs its token, as `Authorization: Bearer TOKEN`".into()))
    }
}

fn names_loopback(host: &str) -> bool {
    !host.contains('@')
        && host.parse::<Authority>().is_ok_and(|authority| {
            let name = authority.host().trim_matches(['[', ']']);
            name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(|address: IpAddr| address.is_loopback())
        })
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use super::*;

    #[test]
    fn only_loopback_goes_without_a_token() {
        let anywhere = Ipv4Addr::UNSPECIFIED.into();
        assert!(Access::new(Ipv4Addr::LOCALHOST.into(), None).is_ok());
        assert!(Access::new(anywhere, None).is_err());
        assert!(Access::new(anywhere, Some("short".into())).is_err());
        assert!(Access::new(anywhere, Some("0123456789abcdef".into())).is_ok());
    }

    #[test]
    fn a_name_that_only_looks_like_loopback_is_not() {
        for host in ["localhost", "LocalHost:80", "127.0.0.1:8421", "[::1]:8421"] {
            assert!(names_loopback(host), "{host}");
        }
        for host in ["", "localhost.example", "127.0.0.1.example:80", "a.example@localhost", "0.0.0.0"] {
            assert!(!names_loopback(host), "{host}");
        }
    }
}
