//! Mipmap chains (Williams, 1983), made with a 2 by 2 box filter.

use image::RgbaImage;

type Texel = [u8; 4];

/// Level 0 is the image itself.
pub(super) fn box_filtered(image: RgbaImage) -> Vec<RgbaImage> {
    std::iter::successors(Some(image), |level| downsample(level, mean)).collect()
}

/// Weights each colour by its alpha, and dilates colour into the transparent texels, so that
/// filtering never mixes in the colour of a texel that cannot be seen.
pub(super) fn alpha_weighted(image: RgbaImage) -> Vec<RgbaImage> {
    let mut levels: Vec<RgbaImage> =
        std::iter::successors(Some(image), |level| downsample(level, weighted_mean)).collect();
    for index in (1..levels.len()).rev() {
        let (finer, coarser) = levels.split_at_mut(index);
        dilate(&mut finer[index - 1], &coarser[0]);
    }
    levels
}

fn mean(block: [Texel; 4]) -> Texel {
    std::array::from_fn(|channel| {
        let sum: u16 = block.iter().map(|texel| u16::from(texel[channel])).sum();
        ((sum + 2) / 4) as u8
    })
}

fn weighted_mean(block: [Texel; 4]) -> Texel {
    let weight: u32 = block.iter().map(|texel| u32::from(texel[3])).sum();
    let mut result = [0, 0, 0, weight.div_ceil(4) as u8];
    for channel in 0..3 {
        let sum: u32 = block
            .iter()
            .map(|texel| u32::from(texel[channel]) * u32::from(texel[3]))
            .sum();
        result[channel] = ((sum + weight / 2) / weight.max(1)) as u8;
    }
    result
}

/// A transparent texel takes the colour of its visible neighbours, or else that of the `coarser` level.
fn dilate(level: &mut RgbaImage, coarser: &RgbaImage) {
    let (width, height) = level.dimensions();
    for y in 0..height {
        for x in 0..width {
            if level[(x, y)][3] > 0 {
                continue;
            }
            let neighbours = [
                (x + width - 1, y),
                (x + 1, y),
                (x, y + height - 1),
                (x, y + 1),
            ]
            .map(|(x, y)| level[(x % width, y % height)].0);
            let near = weighted_mean(neighbours);
            let parent_x = (x / 2).min(coarser.width() - 1);
            let parent_y = (y / 2).min(coarser.height() - 1);
            let far = coarser[(parent_x, parent_y)].0;

            let [r, g, b, _] = if near[3] > 0 { near } else { far };
            level[(x, y)].0 = [r, g, b, 0];
        }
    }
}

/// The next mipmap level, or `None` after the level of one texel.
fn downsample(image: &RgbaImage, filter: impl Fn([Texel; 4]) -> Texel) -> Option<RgbaImage> {
    let texels = image.as_chunks::<4>().0;
    let [width, height] = [image.width(), image.height()].map(|side| side as usize);
    let mut half = RgbaImage::new((image.width() / 2).max(1), (image.height() / 2).max(1));
    // With an odd side, the texel left over is skipped in the middle, so that neither edge shifts.
    let pair = |index: usize, side: usize| {
        let first = 2 * index + usize::from(side % 2 == 1 && 4 * index > side);
        [first, (first + 1).min(side - 1)]
    };
    for (y, row) in half
        .as_chunks_mut::<4>()
        .0
        .chunks_mut((width / 2).max(1))
        .enumerate()
    {
        let rows = pair(y, height).map(|y| &texels[y * width..][..width]);
        for (x, texel) in row.iter_mut().enumerate() {
            let [left, right] = pair(x, width);
            let block = [rows[0][left], rows[0][right], rows[1][left], rows[1][right]];
            *texel = filter(block);
        }
    }
    (texels.len() > 1).then_some(half)
}
