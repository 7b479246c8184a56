# CPack runs this on the files of each package. Debian wants the licence under the package's name.
if(CPACK_GENERATOR STREQUAL "DEB")
  set(folder "${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share/doc")
  file(RENAME "${folder}/debye" "${folder}/${CPACK_DEBIAN_PACKAGE_NAME}")
  file(RENAME "${folder}/${CPACK_DEBIAN_PACKAGE_NAME}/LICENSE"
              "${folder}/${CPACK_DEBIAN_PACKAGE_NAME}/copyright")
endif()
