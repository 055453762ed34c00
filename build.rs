//! Tells the tools which target they are built for.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rustc-env=LUCA2C_TARGET={}", std::env::var("TARGET")?);
    Ok(())
}
