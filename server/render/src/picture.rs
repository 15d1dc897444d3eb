//! The pixels, and their PNG.

use std::io::{self, Write};
use std::ops::Range;

use crate::shading::Mark;
use crate::sprite::Sprite;

/// Red, green, blue and opacity, with nothing where no block is.
pub struct Picture {
    width: usize,
    /// Four bytes a pixel, row by row. Zeroed pages take no memory until they are painted.
    bytes: Vec<u8>,
    /// The columns and rows that are kept. While it is being painted, those that have been touched.
    window: [Range<usize>; 2],
    /// Empty pixels around those.
    margin: usize,
}

impl Picture {
    pub(crate) fn new([width, height]: [usize; 2]) -> Self {
        Self { width, bytes: vec![0; width * height * 4], window: [width..0, height..0], margin: 0 }
    }

    /// Its width and height.
    pub fn size(&self) -> [usize; 2] {
        self.window.each_ref().map(|range| range.len() + 2 * self.margin)
    }

    /// Writes it as a PNG.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let ([width, height], [columns, rows]) = (self.size(), &self.window);
        let mut encoder = png::Encoder::new(out, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgba);
        // Flat colours repeat exactly, and a filter would only hide that from the compressor.
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        let (above, beside) = (vec![0; width * self.margin * 4], vec![0; self.margin * 4]);
        stream.write_all(&above)?;
        for row in rows.clone() {
            let own = &self.bytes[(row * self.width + columns.start) * 4..][..columns.len() * 4];
            [&beside, own, &beside].into_iter().try_for_each(|part| stream.write_all(part))?;
        }
        stream.write_all(&above)?;
        stream.finish()?;
        Ok(writer.finish()?)
    }

    pub(crate) fn paint(&mut self, [left, top]: [u32; 2], sprite: &Sprite, mark: &Mark) {
        let pixels = self.bytes.as_chunks_mut::<4>().0;
        for dot in &sprite.dots {
            let Some(colour) = mark.colour_of(dot) else { continue };
            let (x, y) = (left as usize + usize::from(dot.x), top as usize + usize::from(dot.y));
            let pixel = &mut pixels[y * self.width + x];
            *pixel = over(colour, *pixel);
            for (range, at) in self.window.iter_mut().zip([x, y]) {
                *range = range.start.min(at)..range.end.max(at + 1);
            }
        }
    }

    /// The picture, unless it is empty. With a margin, it is trimmed to what was painted and that much more.
    pub(crate) fn finished(self, margin: Option<usize>) -> Option<Self> {
        let whole = [0..self.width, 0..self.bytes.len() / 4 / self.width];
        (!self.window[0].is_empty()).then_some(match margin {
            Some(margin) => Self { margin, ..self },
            None => Self { window: whole, ..self },
        })
    }
}

#[inline]
fn over(near: [u8; 4], far: [u8; 4]) -> [u8; 4] {
    if near[3] == u8::MAX || far[3] == 0 {
        return near;
    }
    let (own, through) = (u32::from(near[3]) * 255, u32::from(far[3]) * u32::from(255 - near[3]));
    let mix = |channel: usize| {
        ((u32::from(near[channel]) * own + u32::from(far[channel]) * through) / (own + through)) as u8
    };
    [mix(0), mix(1), mix(2), ((own + through) / 255) as u8]
}
