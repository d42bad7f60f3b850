import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Reads a ZIP from standard input, checks it, and prints each entry's size and encoded name. */
class ListZip {
    public static void main(String[] arguments) throws Exception {
        ZipInputStream zip = new ZipInputStream(new java.io.BufferedInputStream(System.in));
        for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
            long size = zip.transferTo(OutputStream.nullOutputStream());
            System.out.println(size + " " + URLEncoder.encode(entry.getName(), "UTF-8"));
        }
        System.in.transferTo(OutputStream.nullOutputStream());
    }
}
