pub fn run(
    _: crate::world::Request,
    _: crate::draw::Preferences,
    _: f64,
) -> Result<(), orrery_geometry::input::Diagnostic> {
    Ok(())
}
