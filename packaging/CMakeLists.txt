include(GNUInstallDirs)

set_property(TARGET loopcert PROPERTY INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS loopcert)
install(FILES loopcert.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completions/loopcert.bash RENAME loopcert
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES completions/loopcert.zsh RENAME _loopcert
        DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The loopcert authors")
set(CPACK_PACKAGE_DESCRIPTION
    "loopcert rewrites the loops of plain C into faster C, and applies a rewrite
only after proving that it preserves behaviour.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What no linker sees: the solver, Clang's stddef.h and its kin, and libc's headers.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "cvc5, libclang-common-${LLVM_VERSION_MAJOR}-dev, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "z3, clang-tools-${LLVM_VERSION_MAJOR}")
include(CPack)
