//! Lists a crate's public items from rustdoc's JSON, one a line.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let json = std::env::args_os().nth(1).ok_or("usage: list-interface CRATE.json")?;
    // Send and Sync stay in the list, since losing one breaks callers.
    let items = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    let implied = ["::Freeze for", "::UnsafeUnpin for", "::StructuralPartialEq for"];
    for item in items.items().map(ToString::to_string) {
        if !implied.iter().any(|marker| item.contains(marker)) {
            println!("{item}");
        }
    }
    Ok(())
}
