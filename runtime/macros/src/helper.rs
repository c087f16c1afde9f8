//! `#[helper]`. The compiler's build script reads the same attribute from the source.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use syn::{Error, Ident, Item, Result};

const EFFECTS: [&str; 5] = ["None", "Reads", "ReadsHeap", "Private", "Any"];

pub fn expand(options: TokenStream, item: &Item) -> Result<TokenStream> {
    let mut has_effect = false;
    syn::meta::parser(|option| {
        let value: Ident = option.value()?.parse()?;
        match option.path.require_ident()?.to_string().as_str() {
            "effect" if EFFECTS.iter().any(|effect| value == effect) => has_effect = true,
            "effect" => return Err(option.error(format!("the effect is one of {}", EFFECTS.join(", ")))),
            "name" => {}
            _ => return Err(option.error("unknown option of #[helper]")),
        }
        Ok(())
    })
    .parse2(options)?;
    match item {
        _ if !has_effect => Err(Error::new_spanned(item, "#[helper] needs effect = ...")),
        Item::Fn(function) if function.sig.abi.is_some() => Ok(quote!(#[unsafe(no_mangle)] #function)),
        _ => Err(Error::new_spanned(item, "#[helper] goes on an extern \"C\" function")),
    }
}
