//! Whether the page came from a server that can run solvers.

use sunlit_shared::api::ServerInfo;

use crate::client::{self, Failure};

/// What is behind the page.
#[derive(Clone, PartialEq)]
pub enum Server {
    Unknown,
    /// The page is on a static host.
    Absent,
    /// It wants a token that the page does not have.
    Locked,
    Ready(ServerInfo),
}

impl Server {
    pub async fn probe() -> Self {
        match client::get_promptly("info").await {
            Ok(info) => Self::Ready(info),
            Err(Failure::Refused(401, _)) => Self::Locked,
            Err(_) => Self::Absent,
        }
    }

    pub fn info(&self) -> Option<&ServerInfo> {
        match self {
            Self::Ready(info) => Some(info),
            _ => None,
        }
    }
}
