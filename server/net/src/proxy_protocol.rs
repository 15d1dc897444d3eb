//! HAProxy's PROXY protocol: the header by which a load balancer says where a connection comes from.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use anyhow::{Context, anyhow, bail, ensure};
use tokio::io::AsyncRead;

use crate::{Ended, PacketReader};

const V1_START: &[u8] = b"PROXY ";
const MAX_V1_BYTES: usize = 107;
const V2_START: &[u8] = b"\r\n\r\n\0\r\nQUIT\n";
/// The signature, the command, the family and the length of the rest.
const V2_HEAD_BYTES: usize = 16;

/// Reads the header, which must be there. It gives no address for the balancer's own health checks.
pub async fn read_header(
    reader: &mut PacketReader<impl AsyncRead + Unpin>,
) -> Result<Option<SocketAddr>, Ended> {
    let mut length = 1;
    let is_v1 = reader.peek(length).await? == &V1_START[..1];
    // A byte at a time, so that a client with no header is refused at once and not when it has sent enough.
    let start = if is_v1 { V1_START } else { V2_START };
    while length <= start.len() {
        if reader.peek(length).await? != &start[..length] {
            return Err(anyhow!("it does not start with a PROXY protocol header").into());
        }
        length += 1;
    }
    let address = if is_v1 {
        while !reader.peek(length).await?.ends_with(b"\r\n") {
            length += 1;
            if length > MAX_V1_BYTES {
                return Err(anyhow!("the PROXY line is longer than {MAX_V1_BYTES} bytes").into());
            }
        }
        read_v1(&reader.peek(length).await?[V1_START.len()..length - 2])?
    } else {
        let head = reader.peek(V2_HEAD_BYTES).await?;
        length = V2_HEAD_BYTES + usize::from(u16::from_be_bytes([head[14], head[15]]));
        let header = reader.peek(length).await?;
        read_v2(header[12], header[13], &header[V2_HEAD_BYTES..])?
    };
    reader.skip(length);
    Ok(address.map(|address| SocketAddr::new(address.ip().to_canonical(), address.port())))
}

fn read_v1(line: &[u8]) -> anyhow::Result<Option<SocketAddr>> {
    let line = String::from_utf8_lossy(line);
    let (family, source, port) = match line.split(' ').collect::<Vec<_>>()[..] {
        ["UNKNOWN", ..] => return Ok(None),
        [family @ ("TCP4" | "TCP6"), source, _, port, _] => (family, source, port),
        _ => bail!("the PROXY line is malformed"),
    };
    let source: IpAddr = source.parse().context("in the PROXY line")?;
    ensure!(source.is_ipv4() == (family == "TCP4"), "the PROXY line's address is not of its family");
    Ok(Some(SocketAddr::new(source, port.parse().context("in the PROXY line")?)))
}

fn read_v2(command: u8, family: u8, body: &[u8]) -> anyhow::Result<Option<SocketAddr>> {
    let too_short = "the PROXY header is too short for its addresses";
    let (source, ports) = match (command, family) {
        (0x20, _) | (0x21, 0x00) => return Ok(None),
        (0x21, 0x11) => {
            (body.first_chunk::<4>().map(|&own| IpAddr::from(Ipv4Addr::from(own))), body.get(8..12))
        }
        (0x21, 0x21) => {
            (body.first_chunk::<16>().map(|&own| IpAddr::from(Ipv6Addr::from(own))), body.get(32..36))
        }
        _ => bail!("the PROXY header is not for TCP"),
    };
    let (source, ports) = source.zip(ports).context(too_short)?;
    Ok(Some(SocketAddr::new(source, u16::from_be_bytes([ports[0], ports[1]]))))
}
