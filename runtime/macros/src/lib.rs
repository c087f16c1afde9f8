//! The attributes that declare the builtins and the helpers of the raot runtime. `raot-core` documents `#[builtin]`.
#![forbid(unsafe_code)]

mod declaration;
mod helper;

use proc_macro::TokenStream;
use quote::{format_ident, quote};
use syn::{Item, ItemFn, parse_macro_input};

use declaration::{Declaration, Role};

/// Derives the boxed entry, the run-time descriptor and the record that the compiler reads from the archive.
#[proc_macro_attribute]
pub fn builtin(options: TokenStream, item: TokenStream) -> TokenStream {
    let mut function = parse_macro_input!(item as ItemFn);
    match Declaration::read(options.into(), &mut function) {
        Ok(declaration) => expand(&declaration, &function).into(),
        Err(error) => error.to_compile_error().into(),
    }
}

/// Lets generated code call an `extern "C"` function.
///
/// `#[helper(effect = Reads)]` on `raot_range_at` gives the compiler `Helper::RangeAt`, with the types of the Rust
/// signature; `name = Other` chooses another variant. `Value`, `Borrowed`, `Scope`, `Env` and `Str` are boxed values.
/// Any other alias must stand in the same file, and so must a `#[repr(C)]` pair that returns a status and an outcome.
///
/// | `effect` | What the optimiser may assume |
/// |---|---|
/// | `None` | the result depends on the arguments alone, and any arguments are safe |
/// | `Reads` | it also reads what they point at, which typed code never changes |
/// | `ReadsHeap` | the same, but it reads lists or environments, which change when an element is assigned |
/// | `Private` | it leaves the program's variables alone, but must run exactly where it stands |
/// | `Any` | nothing |
#[proc_macro_attribute]
pub fn helper(options: TokenStream, item: TokenStream) -> TokenStream {
    let item = parse_macro_input!(item as Item);
    helper::expand(options.into(), &item).unwrap_or_else(|error| error.to_compile_error()).into()
}

fn expand(declaration: &Declaration, function: &ItemFn) -> proc_macro2::TokenStream {
    let rust_name = &function.sig.ident;
    let mut formals = Vec::new();
    let mut bindings = Vec::new();
    let mut defaults = Vec::new();
    let mut arguments = Vec::new();
    let mut dots = quote!(None);
    for parameter in &declaration.parameters {
        let (name, lazy, required) = (&parameter.name, parameter.lazy, parameter.required);
        let text = parameter.default.as_deref().unwrap_or("");
        let position = formals.len();
        match parameter.role {
            Role::Call => {
                arguments.push(quote!(call));
                continue;
            }
            Role::Dots => {
                dots = quote!(Some(#position));
                arguments.push(quote!(::raot_core::builtin::FromDots::from_dots(dots)));
            }
            Role::Formal => {
                let binding = format_ident!("formal_{position}");
                if let Some(value) = &parameter.literal {
                    defaults.push(quote!(if #binding.value.is_missing() { #binding.value = #value; }));
                }
                arguments.push(quote!(::raot_core::builtin::FromArg::from_arg(&mut #binding.value, #name)?));
                bindings.push(binding);
            }
        }
        formals.push(
            quote!(::raot_core::builtin::Formal { name: #name, default: #text, lazy: #lazy, required: #required }),
        );
    }

    let flag = |name: &str| declaration.flags.iter().any(|flag| flag == name);
    let (generic, primitive) = (flag("generic") || !declaration.group.is_empty(), flag("primitive"));
    let lazy = declaration.parameters.iter().any(|parameter| parameter.lazy);
    let visibility = match (flag("invisible"), flag("transparent")) {
        (true, _) => quote!(Invisible),
        (_, true) => quote!(Transparent),
        _ => quote!(Visible),
    };
    let matching = match () {
        () if !primitive || flag("matches_names") => quote!(Names),
        () if flag("ignores_names") || declaration.group == "Ops" => quote!(Positions),
        () => quote!(FirstName),
    };
    let finish = flag("unmarked").then(|| quote!(.map(::raot_core::Value::unmarked)));
    let (group, forces_first) = (&declaration.group, &declaration.forces_first);
    let descriptors = declaration.names.iter().enumerate().map(|(index, name)| {
        let suffix: String = name.bytes().map(symbol_character).collect();
        let (symbol, record_symbol) = (format!("raot_builtin_{suffix}"), format!("raot_record_{suffix}"));
        let (descriptor, record) = (format_ident!("DESCRIPTOR_{index}"), format_ident!("RECORD_{index}"));
        let text = declaration.record(name);
        let (length, bytes) = (text.len(), proc_macro2::Literal::byte_string(text.as_bytes()));
        quote! {
            #[unsafe(export_name = #symbol)]
            static #descriptor: ::raot_core::builtin::Builtin = ::raot_core::builtin::Builtin {
                name: #name, formals: FORMALS, dots: #dots, lazy: #lazy, generic: #generic, group: #group,
                primitive: #primitive, visibility: ::raot_core::builtin::Visibility::#visibility, run: boxed_entry,
                matching: ::raot_core::builtin::Matching::#matching, forces_first: #forces_first,
            };
            #[unsafe(export_name = #record_symbol)]
            static #record: [u8; #length] = *#bytes;
        }
    });
    quote! {
        // R fixes the number of a builtin's arguments.
        #[allow(clippy::too_many_arguments)]
        #function

        const _: () = {
            const FORMALS: &[::raot_core::builtin::Formal] = &[#(#formals),*];
            #[allow(unused_variables, irrefutable_let_patterns)]
            fn boxed_entry(
                call: &::raot_core::Call<'_>,
                matched: &mut [::raot_core::Arg],
            ) -> ::raot_core::Result<::raot_core::Value> {
                let [#(#bindings,)* dots @ ..] = matched else { return Err(::raot_core::builtin::unmatched()) };
                #(#defaults)*
                ::raot_core::builtin::IntoResult::into_result(self::#rust_name(#(#arguments),*)) #finish
            }
            #(#descriptors)*
        };
    }
}

fn symbol_character(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() { char::from(byte).to_string() } else { format!("_{byte:02x}") }
}
