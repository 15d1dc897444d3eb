//! Caps on connections and packets, for each address and each connection.

use std::collections::{HashMap, VecDeque};
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::oneshot;
use tokio::time::Instant;

use crate::NetSettings;

/// A bounded number of sockets. Past the bound the oldest is closed, and not the newest, or idle sockets could keep
/// everyone out.
pub struct Places {
    limit: usize,
    holders: Mutex<VecDeque<oneshot::Sender<()>>>,
}

impl Places {
    pub fn new(limit: usize) -> Self {
        Self { limit, holders: Mutex::default() }
    }

    /// Takes a place, until the result is dropped. That resolves when the place has gone to another.
    pub fn take(&self) -> oneshot::Receiver<()> {
        let mut holders = self.holders.lock().unwrap_or_else(PoisonError::into_inner);
        holders.retain(|evict| !evict.is_closed());
        if holders.len() >= self.limit {
            holders.pop_front().map(|oldest| oldest.send(()));
        }
        let (evict, evicted) = oneshot::channel();
        holders.push_back(evict);
        evicted
    }
}

/// The addresses that have connections open.
#[derive(Default)]
pub struct Addresses {
    /// Each open connection holds its address's bucket, so the strong count is the connection count.
    buckets: HashMap<IpAddr, Weak<Mutex<Bucket>>>,
    sweep_at_length: usize,
}

impl Addresses {
    /// Gives a new connection its allowance, unless its address has too many already.
    pub fn admit(&mut self, address: IpAddr, settings: &NetSettings) -> Option<Allowance> {
        let own = Bucket::new(settings.packets_per_connection);
        if settings.exempt_loopback && address.is_loopback() {
            return Some(Allowance { own, address: None });
        }
        if self.buckets.len() >= self.sweep_at_length {
            self.buckets.retain(|_, bucket| bucket.strong_count() > 0);
            self.sweep_at_length = 64 + 2 * self.buckets.len();
        }
        let slot = self.buckets.entry(subscriber(address)).or_default();
        if settings.connections_per_address != 0
            && slot.strong_count() >= settings.connections_per_address as usize
        {
            return None;
        }
        let shared =
            slot.upgrade().unwrap_or_else(|| Arc::new(Mutex::new(Bucket::new(settings.packets_per_address))));
        *slot = Arc::downgrade(&shared);
        Some(Allowance { own, address: Some(shared) })
    }
}

/// One IPv6 subscriber owns a whole /64, so that counts as one address.
pub fn subscriber(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V6(address) => IpAddr::V6((address.to_bits() >> 64 << 64).into()),
        v4 => v4,
    }
}

/// One connection's share of the limits, held for as long as it is open.
pub struct Allowance {
    own: Bucket,
    address: Option<Arc<Mutex<Bucket>>>,
}

impl Allowance {
    /// Counts a packet, and says whether it is within both rates.
    pub fn allows_packet(&mut self, now: Instant) -> bool {
        let shared = self.address.as_ref();
        self.own.take(now)
            && shared.is_none_or(|bucket| bucket.lock().unwrap_or_else(PoisonError::into_inner).take(now))
    }
}

struct Bucket {
    /// Packets a second, or 0 for no limit.
    rate: f64,
    tokens: f64,
    refilled_at: Instant,
}

impl Bucket {
    /// After a network stall, this many seconds' packets may arrive at once.
    const BURST_SECONDS: f64 = 3.0;

    fn new(rate: u32) -> Self {
        Self { rate: rate.into(), tokens: f64::from(rate) * Self::BURST_SECONDS, refilled_at: Instant::now() }
    }

    fn take(&mut self, now: Instant) -> bool {
        let earned = now.saturating_duration_since(self.refilled_at).as_secs_f64() * self.rate;
        self.tokens = (self.tokens + earned).min(self.rate * Self::BURST_SECONDS);
        self.refilled_at = now;
        let has_token = self.tokens >= 1.0;
        self.tokens -= f64::from(has_token);
        has_token || self.rate == 0.0
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn settings() -> NetSettings {
        NetSettings {
            connections_per_address: 2,
            packets_per_address: 10,
            exempt_loopback: true,
            ..Default::default()
        }
    }

    #[test]
    fn an_address_gets_its_place_back_when_a_connection_closes() {
        let (mut addresses, settings) = (Addresses::default(), settings());
        let mut admit = |address: &str| addresses.admit(address.parse().unwrap(), &settings);
        let mut open = vec![admit("2001:db8::1").unwrap(), admit("2001:db8::2").unwrap()];
        assert!(admit("2001:db8::3").is_none());
        open.extend((0..5).map(|_| admit("127.0.0.1").unwrap()));
        open.remove(0);
        assert!(admit("2001:db8::3").is_some());
    }

    #[test]
    fn connections_of_one_address_share_its_packet_rate() {
        let mut addresses = Addresses::default();
        let [mut first, mut second] =
            [(); 2].map(|()| addresses.admit([192, 0, 2, 1].into(), &settings()).unwrap());
        let now = Instant::now();
        assert_eq!((0..100).filter(|_| first.allows_packet(now)).count(), 30);
        assert!(!second.allows_packet(now));
        assert_eq!((0..100).filter(|_| second.allows_packet(now + Duration::from_secs(1))).count(), 10);
    }
}
