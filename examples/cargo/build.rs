fn main() {
    cc::Build::new().file("../pixel.c").define("main", "print_pixel").compile("pixel");
    pkg_config::probe_library("libpng").unwrap();
}
